# frozen_string_literal: true

class Order < ActiveRecord::Base
  belongs_to :customer

  def discount!
    return if total < 100

    AuditSpine.with(actor: "system:pricing", reason: "large order") { update!(total: total - 10) }
  end
end
