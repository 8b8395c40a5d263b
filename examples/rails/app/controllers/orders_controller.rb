# frozen_string_literal: true

class OrdersController < ApplicationController
  def create
    customer = Customer.find_or_create_by!(email: params.require(:email))
    order = customer.orders.create!(params.permit(:number, :total))
    ReceiptJob.perform_later(order)
    render json: order.slice(:id, :total), status: :created
  rescue ActiveRecord::RecordNotUnique
    render json: { error: "That number is taken", customer: customer.id }, status: :conflict
  end

  def update
    order = Order.find(params[:id])
    Order.transaction do
      order.update!(params.permit(:total))
      order.discount!
      raise ActiveRecord::Rollback if params[:preview]
    end
    render json: order.slice(:id, :total)
  end

  def destroy
    Order.find(params[:id]).destroy!
    head :no_content
  end

  def history
    render json: Order.connection.select_all(<<~SQL, "History", [params[:id]]).to_a
      SELECT actor, reason, op, new_values ->> 'total' AS total FROM audit.history('orders', $1)
    SQL
  end
end
