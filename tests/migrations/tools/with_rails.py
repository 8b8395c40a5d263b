"""Writes a migration, then runs Active Record's migrator, as `rails db:migrate` does."""

import subprocess
from functools import cache

import pytest

MIGRATE = """
require "logger"
require "active_record"
ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV["PGDATABASE"])
ActiveRecord::Tasks::DatabaseTasks.migrate
"""
MIGRATION = """
class {name} < ActiveRecord::Migration[6.1]
  def change
    {body}
  end
end
"""
COUPONS = """
        create_table :coupons, id: :serial do |t|
          t.integer :org_id, null: false
          t.text :code
        end
"""
STEPS = {
    "create": COUPONS
    + """
        execute "CREATE TYPE status AS ENUM ('active', 'closed', 'unused')"
        create_table :orgs, id: :serial
        create_table :accounts, id: :serial do |t|
          t.references :org, type: :integer, null: false, foreign_key: true
          t.string :name, limit: 40
          t.column :status, :status
          t.integer :visits, :price
          t.json :settings
          t.text :note, :diagnosis, :password_hash
        end
    """,
    "change_statuses": """
        execute "CREATE TYPE account_status AS ENUM ('closed', 'active', 'paused')"
        change_column :accounts, :status, :account_status, using: "status::text::account_status"
        execute "DROP TYPE status"
    """,
    "widen_key": "change_column :accounts, :id, :bigint",
    "retype": """
        change_table :accounts, bulk: true do |t|
          t.change :name, :text
          t.change :price, :decimal, precision: 10, scale: 2
          t.change :settings, :jsonb, cast_as: :jsonb
        end
    """,
    "rename_note": "rename_column :accounts, :note, :remark",
    "to_cents": 'change_column :accounts, :price, :bigint, using: "price * 100"',
    "swap_columns": """
        { org_id: :bigint, name: :text, diagnosis: :string }.each do |column, type|
          add_column :accounts, "#{column}_new", type
          execute "UPDATE accounts SET #{column}_new = #{column}"
          remove_column :accounts, column
          rename_column :accounts, "#{column}_new", column
        end
    """,
    "drop": """
        remove_column :accounts, :note, :text
        drop_table :coupons
    """,
    "add_again": COUPONS + "add_column :accounts, :note, :text",
}


@cache
def has_active_record():
    try:
        check = ["ruby", "-e", 'gem "activerecord"; gem "pg"']
        return subprocess.run(check, capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


class Rails:
    versions = "schema_migrations"

    def __init__(self, shop, folder):
        if not has_active_record():
            pytest.skip("needs Active Record, which scripts/setup-migration-tools installs")
        self.shop, self.folder, self.count = shop, folder, 0
        (folder / "db/migrate").mkdir(parents=True)

    def migrate(self, step):
        self.count += 1
        name = f"{step}_step".title().replace("_", "")
        file = self.folder / f"db/migrate/{self.count}_{step}_step.rb"
        file.write_text(MIGRATION.format(name=name, body=STEPS[step]))
        self.shop.run("ruby", "-e", MIGRATE, folder=self.folder)
