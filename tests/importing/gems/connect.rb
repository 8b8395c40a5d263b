# frozen_string_literal: true

require "logger"
require "active_record"

ActiveRecord::Base.establish_connection(adapter: "postgresql", database: ENV.fetch("PGDATABASE"))
ActiveRecord::Base.time_zone_aware_attributes = true # As in every Rails application.
ActiveRecord::Migration.verbose = false
ActiveRecord::Base.use_yaml_unsafe_load = true
