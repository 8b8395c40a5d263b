# frozen_string_literal: true

# The models of schema.sql. The script that loads them defines `track` for its gem.
class Record < ActiveRecord::Base
  self.abstract_class = true
end

class Sample < Record
  enum status: { draft: 0, live: 1, closed: 7 }
  enum tier: { gold: "G", silver: "S" }
  attribute :lasts, :interval
  attribute :place, :point
  serialize :options, Hash
  serialize :extras, JSON
  store :settings, accessors: [:theme]
  store_accessor :details, :colour
  track
end

class Note < Record
  track
end

class Profile < Record
  serialize :card, Hash
  track
end

class Vehicle < Record
  track
end

class Car < Vehicle; end
class Truck < Vehicle; end

class Article < Record
  track
end

class Draft < Record
  track without: [:body]
end

module Auth
  class Admin < Record
    track
  end
end

module Billing
  def self.table_name_prefix = "billing_"

  class Invoice < Record
    track
  end
end

%w[Quiz Person Analysis Sheep SMSMessage].each { Object.const_set(_1, Class.new(Record)).track }

class Customer < Record
  self.table_name = "tbl_cust"
  track
end
