# frozen_string_literal: true

# Added to the Rails example: requests whose outcome a careless glue would change. Each coupon's
# code says who must be logged as its writer.
class TrialsController < ApplicationController
  Refused = Class.new(StandardError)

  class Coupon < ActiveRecord::Base
    after_commit { Coupon.create!(code: "alice after a commit") if code == "alice committing" }
  end

  class CouponJob < ActiveJob::Base
    retry_on Refused, wait: 0

    def perform(code)
      Coupon.create!(code: "#{code}, try #{executions}")
      raise Refused if executions == 1
    end
  end

  rescue_from(Refused) { render json: coupon("alice in a handler").id, status: :forbidden }

  def rollback
    coupon("alice before a rollback")
    Coupon.transaction do
      coupon("nobody")
      raise ActiveRecord::Rollback
    end
    render json: [coupon("alice after a rollback").id, db.transaction_open?]
  end

  def savepoint
    Coupon.transaction do
      Coupon.transaction(requires_new: true) do
        AuditSpine.with(actor: "bob") { coupon("nobody") }
        raise ActiveRecord::Rollback
      end
      coupon("alice committing")
    end
    head :ok
  end

  def rescued
    coupon("alice before an error")
    db.execute("UPDATE coupons SET colour = 1")
  rescue ActiveRecord::StatementInvalid => e
    coupon("alice after an error")
    render json: [e.message, e.sql]
  end

  def handled = raise(Refused)

  def crash
    coupon("alice before a crash")
    raise "crash"
  end

  def nested
    Coupon.transaction do
      AuditSpine.with(actor: "bob") do
        AuditSpine.with(actor: nil) { coupon("anonymous") }
        coupon("bob in a block")
        AuditSpine.set(actor: "carol")
        coupon("carol for the rest of it")
      end
      suppress(Refused) { AuditSpine.with(actor: "bob") { raise Refused } }
      coupon("alice after the blocks")
    end
    head :ok
  end

  def isolated
    Coupon.transaction(isolation: :serializable) { coupon("alice isolated") }
    head :ok
  end

  def without_models
    Coupon.insert_all([{ code: "alice in bulk" }])
    Coupon.where(code: "alice in bulk").update_all(code: "alice in bulk again")
    Coupon.where(code: "alice in bulk again").delete_all
    db.execute("INSERT INTO coupons (code) VALUES ('alice with a semicolon');")
    db.execute("INSERT INTO coupons (code) VALUES ('alice with a remark') -- remark")
    db.execute("INSERT INTO coupons (code) VALUES ('alice first'); INSERT INTO coupons (code) VALUES ('alice next')")
    db.execute("/*controller='trials'*/ INSERT INTO coupons (code) VALUES ('alice with tags') /*action='a'*/")
    db.select_value("WITH c AS (INSERT INTO coupons (code) VALUES ('alice in WITH') RETURNING id) SELECT id FROM c")
    db.raw_connection.copy_data("COPY coupons (code) FROM STDIN") { db.raw_connection.put_copy_data("alice copying\n") }
    head :ok
  end

  def job
    AuditSpine.with(actor: "bob") { CouponJob.new("bob in a job") }.enqueue
    head :accepted
  end

  def prepared
    db.clear_cache!
    id = coupon("alice among many").id
    50.times do |n|
      AuditSpine.with(actor: "user#{n}") { Coupon.find_by!(id:).update!(code: "user#{n} of many") }
    end
    render json: db.select_values("SELECT statement FROM pg_prepared_statements ORDER BY 1")
  end

  def every_field
    fields = params.permit(:actor, :tenant, :reason, :ip, :request_id, metadata: {}).to_h.symbolize_keys
    AuditSpine.with(after: Time.current, **fields) do
      render json: db.select_value("SELECT audit.record_event('trial')")
    end
  end

  private

  def coupon(code) = Coupon.create!(code:)
  def db = Coupon.connection
end
