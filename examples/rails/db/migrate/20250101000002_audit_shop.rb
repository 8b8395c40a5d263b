# frozen_string_literal: true

class AuditShop < ActiveRecord::Migration[6.1]
  def up
    execute <<~SQL
      SELECT audit.enable_schema('public', except_tables => '{schema_migrations,ar_internal_metadata}');
      SELECT audit.enable('customers', redact => '{phone}');
      SELECT audit.enable('orders', ignore => '{updated_at}', parent => 'customer_id');
    SQL
  end

  def down = execute("SELECT audit.disable_schema('public')")
end
