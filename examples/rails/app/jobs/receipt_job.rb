# frozen_string_literal: true

class ReceiptJob < ActiveJob::Base
  def perform(order) = order.update!(receipt_sent: true)
end
