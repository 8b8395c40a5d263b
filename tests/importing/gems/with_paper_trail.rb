# frozen_string_literal: true

# Usage: ruby with_paper_trail.rb COLUMN_TYPE SERIALIZER COLUMN...
# Makes the writes under PaperTrail, then puts each version's `reify` into schema `reified`.
require_relative "connect"
require "paper_trail"
require_relative "writes"

type, serializer, *columns = ARGV
db = ActiveRecord::Base.connection
db.create_table :versions do |t|
  t.string :item_type, :event, null: false
  t.bigint :item_id, null: false
  t.string :whodunnit
  columns.each { t.column _1, type }
  t.datetime :created_at
end

PaperTrail.serializer = PaperTrail::Serializers.const_get(serializer)
# PaperTrail 12 is older than the Psych whose `load` refuses times.
PaperTrail::Serializers::YAML.define_singleton_method(:load) { YAML.unsafe_load(_1) }
ActiveRecord::Base.define_singleton_method(:track) { |without: []| has_paper_trail(skip: without) }
require_relative "models"

json = type != "text" || serializer == "JSON"
PaperTrail.request(whodunnit: "7") { Writes.new(json:).run }

db.create_schema "reified"
PaperTrail::Version.where.not(event: "create").order(:id).each do |version|
  next if json && version.item_type == "Sample" # PaperTrail cannot read its own JSON of ranges and bytes.

  record = version.reify(dup: true)
  model = record.class
  row = model.column_names.to_h { [_1, model.type_for_attribute(_1).serialize(record[_1])] }
  db.execute(<<~SQL)
    CREATE TABLE IF NOT EXISTS reified.#{model.table_name} (version_id bigint, LIKE #{model.table_name});
    INSERT INTO reified.#{model.table_name} VALUES (#{version.id}, #{row.values.map { db.quote(_1) }.join(', ')})
  SQL
end
