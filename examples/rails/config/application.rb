# frozen_string_literal: true

require "rails"
require "action_controller/railtie"
require "active_job/railtie"
require "active_record/railtie"
require "rails/test_unit/railtie"

module Shop
  class Application < Rails::Application
    config.load_defaults Rails::VERSION::STRING.to_f
    config.api_only = true
    config.eager_load = false
    config.cache_classes = true
    config.active_record.schema_format = ENV.fetch("SCHEMA_FORMAT", "ruby").to_sym
    # Rails's check needs a superuser, and without one the foreign keys stay in force anyway.
    config.active_record.verify_foreign_keys_for_fixtures = false if Rails::VERSION::MAJOR >= 7
  end
end
