# frozen_string_literal: true

require "rails"
require "action_controller/railtie"
require "active_job/railtie"
require "active_record/railtie"
require "rails/test_unit/railtie"

module Shop
  class Application < Rails::Application
    config.load_defaults 6.1
    config.api_only = true
    config.eager_load = false
    config.cache_classes = true
    config.active_record.schema_format = ENV.fetch("SCHEMA_FORMAT", "ruby").to_sym
  end
end
