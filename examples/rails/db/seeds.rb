# frozen_string_literal: true

AuditSpine.with(actor: "system:seeds") do
  customer = Customer.create!(email: "ann@example.com", mobile: "555 0100")
  customer.orders.create!(number: "A1", total: 20)
end
