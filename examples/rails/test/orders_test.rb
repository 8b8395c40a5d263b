# frozen_string_literal: true

require "test_helper"

class OrdersTest < ActionDispatch::IntegrationTest
  include ActiveJob::TestHelper

  test "a change names its user, and a discount the system" do
    patch order_path(orders(:vase)), params: { total: 200 }, headers: { "X-User" => "alice" }
    assert_equal [%w[alice 200], %w[system:pricing 190]], updates(orders(:vase).id)
  end

  test "a preview leaves no entry" do
    patch order_path(orders(:vase)), params: { total: 200, preview: true }
    assert_equal 190, response.parsed_body["total"]
    assert_empty updates(orders(:vase).id)
  end

  test "the receipt is sent in the name of whoever ordered" do
    post orders_path, params: { email: "bo@example.com", number: "B1", total: 5 }, headers: { "X-User" => "bob" }
    perform_enqueued_jobs
    assert_equal [["bob", nil]], updates(response.parsed_body["id"])
  end

  private

  def updates(id)
    get history_order_path(id)
    response.parsed_body.select { _1["op"] == "UPDATE" }.map { _1.values_at("actor", "total") }
  end
end
