# frozen_string_literal: true

# Usage: ruby with_audited.rb COLUMN_TYPE
# Makes the writes under the gem audited.
require_relative "connect"
require "rails"
require "audited"
require_relative "writes"

type = ARGV.first
ActiveRecord::Base.connection.create_table :audits do |t|
  t.integer :auditable_id, :associated_id, :user_id
  t.string :auditable_type, :associated_type, :user_type, :username, :action
  t.column :audited_changes, type
  t.integer :version, default: 0
  t.string :comment, :remote_address, :request_uuid
  t.datetime :created_at
end

ActiveRecord::Base.define_singleton_method(:track) { |without: []| audited(except: without) }
require_relative "models"

Audited.store.merge!(current_remote_address: "192.0.2.7", current_request_uuid: "r1")
Audited.audit_class.as_user("7") { Writes.new(json: type != "text").run }
