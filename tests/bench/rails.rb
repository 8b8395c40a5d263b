# frozen_string_literal: true

# Usage: ruby rails.rb GLUE ROUNDS UPDATES
# Prints, as JSON, the microseconds of one update in each round, for each way to audit it.
require "logger"
require "json"
require "active_record"
require "paper_trail"

glue, rounds, updates = ARGV
require glue
ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV.fetch("PGDATABASE"))

class PlainOrder < ActiveRecord::Base; end
class SpineOrder < ActiveRecord::Base; end

class PaperOrder < ActiveRecord::Base
  has_paper_trail
end

# Each update is a request of its own, so each pays for naming its user.
WAYS = {
  PlainOrder => ->(_, &update) { update.call },
  PaperOrder => ->(user, &update) { PaperTrail.request(whodunnit: user, &update) },
  SpineOrder => lambda do |user, &update|
    AuditSpine.with(request_id: "0b0e1c52-6f5c-4f0e-9d0a-3c1f6a7b8d9e", ip: "192.0.2.1") do
      AuditSpine.set(actor: user)
      update.call
    end
  end
}.freeze

times = WAYS.keys.to_h { [_1.table_name, []] }
Integer(rounds).times do |round|
  WAYS.to_a.rotate(round).each do |model, as|
    orders = model.order(:id).first(Integer(updates))
    GC.start # So that no way pays for another's garbage.
    started = Process.clock_gettime(Process::CLOCK_MONOTONIC, :float_microsecond)
    orders.each { |order| as.call("user#{order.id}@example.com") { order.update!(total: order.total + 1) } }
    elapsed = Process.clock_gettime(Process::CLOCK_MONOTONIC, :float_microsecond) - started
    times[model.table_name] << (elapsed / orders.size)
  end
end
puts JSON.generate(times)
