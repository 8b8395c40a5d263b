# frozen_string_literal: true

require "erb"
require "ipaddr"
require "pg"

# Tells audit_spine who is writing, and keeps its set-up in schema.rb. For Rails 6.1 to 8.1.
module AuditSpine
  FIELDS = %i[actor tenant request_id ip reason metadata after].freeze
  Context = Struct.new(:fields, :comment)

  class << self
    # Adds to the context until the block ends. A nil takes a field away.
    def with(**fields)
      outer = Thread.current[:audit_spine]
      Thread.current[:audit_spine] = merged(fields)
      yield
    ensure
      Thread.current[:audit_spine] = outer
    end

    # Adds to the context until the request, job or `with` block around it ends.
    def set(**fields)
      raise "AuditSpine.set is outside a request or job; use AuditSpine.with" unless Thread.current[:audit_spine]

      Thread.current[:audit_spine] = merged(fields)
    end

    def context = Thread.current[:audit_spine]&.fields || {}

    private

    def merged(added)
      added.assert_valid_keys(FIELDS)
      fields = context.merge(added.to_h { |name, value| [name, text(name, value)] }).freeze
      pairs = fields.map { |name, value| "audit_#{name}='#{ERB::Util.url_encode(value)}'" }
      # Between semicolons, it holds for all the statements of a string.
      Context.new(fields, ("\n;/*#{pairs.join(',')}*/;" if pairs.any?))
    end

    def text(name, value)
      return value.to_json if name == :metadata && value.is_a?(Hash)
      return value.iso8601(6) if name == :after && value.respond_to?(:iso8601)

      value.to_param.to_s.dup # A record gives its id.
    end
  end

  # The driver's methods for statements that are not prepared. Rails prepares only reads, so its
  # cache of prepared statements never sees a comment.
  module Comments
    NEEDS_NONE = /\A(?:BEGIN\z|SELECT "\w+"\.\* FROM )/

    def self.add(sql)
      comment = Thread.current[:audit_spine]&.comment
      comment && !NEEDS_NONE.match?(sql.b) ? sql + comment : sql
    end

    def exec(sql, ...) = super(Comments.add(sql), ...)
    def async_exec(sql, ...) = super(Comments.add(sql), ...)
    def exec_params(sql, ...) = super(Comments.add(sql), ...)
  end

  # Outside all callbacks and `rescue_from` handlers.
  module Controller
    private

    def process_action(...)
      AuditSpine.with(request_id: request.request_id, ip: audit_spine_ip) { super }
    end

    # The client chooses this header, and a bad one must not fail the request.
    def audit_spine_ip
      IPAddr.new(request.remote_ip.to_s.sub(/%.*/, "")).to_s
    rescue IPAddr::Error, ActionDispatch::RemoteIp::IpSpoofAttackError
      nil
    end
  end

  # Takes the context when the job is made, since Rails may put off enqueuing it until a commit.
  module Job
    def initialize(...)
      super
      @audit_spine = AuditSpine.context
    end

    def serialize = super.merge("audit_spine" => @audit_spine.stringify_keys)

    def deserialize(data)
      @audit_spine = data.fetch("audit_spine", {}).symbolize_keys
      super
    end

    def perform_now = AuditSpine.with(request_id: job_id, **@audit_spine) { super }
  end

  # schema.rb has no triggers, so without this a database that is built from it audits nothing.
  module SchemaDumper
    TABLE_IN_CALL = /\ASELECT audit\.(?:enable|disable)\(\K'(?:[^']|'')+'/

    private

    def table(name, stream)
      dumped << oid(@connection.quote(@connection.quote_table_name(name)))
      super
    end

    def trailer(stream)
      if @connection.extension_enabled?("audit_spine")
        stream.puts "", "  # What audit_spine audits. Rails's own tables come first, since a rule may name them."
        stream.puts "  ActiveRecord::Schema.define(#{define_params}) { nil }"
        @connection.select_values("SELECT audit.config_sql()").each do |call|
          name = call[TABLE_IN_CALL]
          stream.puts "  execute #{call.inspect}" if name.nil? || dumped.include?(oid(name))
        end
      end
      super
    end

    def dumped = @dumped ||= []
    def oid(literal) = @connection.select_value("SELECT #{literal}::regclass::oid")
  end

  # The extension makes its own schema and tables, so schema.rb must not.
  module Adapter
    def schema_names = extension_enabled?("audit_spine") ? super - ["audit"] : super
    def extensions = super.map { _1.sub(/\Aaudit\.(?=audit_spine\z)/, "") }
  end
end

PG::Connection.prepend(AuditSpine::Comments)
ActiveSupport.on_load(:action_controller) { prepend AuditSpine::Controller }
ActiveSupport.on_load(:active_job) { prepend AuditSpine::Job }
ActiveSupport.on_load(:active_record) do
  require "active_record/connection_adapters/postgresql_adapter"
  ActiveRecord::ConnectionAdapters::PostgreSQLAdapter.prepend(AuditSpine::Adapter)
  ActiveRecord::ConnectionAdapters::PostgreSQL::SchemaDumper.prepend(AuditSpine::SchemaDumper)
end
