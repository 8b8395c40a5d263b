# frozen_string_literal: true

class ApplicationController < ActionController::API
  before_action { AuditSpine.set(actor: current_user) }

  private

  # A stand-in for authentication.
  def current_user = request.headers["X-User"]
end
