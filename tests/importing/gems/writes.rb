# frozen_string_literal: true

require "active_support/testing/time_helpers"

# The same writes for each gem. Every hidden value holds the word SECRET.
class Writes
  include ActiveSupport::Testing::TimeHelpers

  # Each is a line break to YAML 1.1, or looks like something other than text.
  AWKWARD = [
    "a\u2028b", "a\u2029b", "a\u0085b", "\u2028", "end\u0085", "a\nb\u2028c\n", "a\nb\u0085c", "a\n\u2029",
    "#{'word ' * 30}\u2028#{'word ' * 30}", "a\r\nb\r", "a\n\n", "\n", " a\n b", "a \nb ", "\ta\t", "\uFEFFa",
    "\u00A0", "\e[0m\a\x7F", "Zoë \u{1F600}", "it's \"so\" \\n", "a: b", "- a", "# a", "a #b", "*1", "&1 a", "!a",
    "---", "a\n---\nb", "a\n...\n", "x\npassword_digest: y", "|", ">", "%a", "@a", "`", "<<", "=", "?", "{a: 1}",
    "[1]", '{"a": 1}', "", " ", "~", "null", "NULL", "y", "n", "yes", "No", "on", "true", ":name", "007", "089",
    "0x1F", "0o17", "0b11", "1_000", "1,000", "1.0", "1e3", "1.", ".5", "+1", ".inf", ".nan", "NaN", "12:30",
    "1:02:03", "2020-05-06", "2020-05-06 07:08:09", "2020-05-06T07:08:09.000Z", "x" * 300
  ].freeze
  NAMED = %w[Auth::Admin Billing::Invoice Quiz Person Analysis Sheep SMSMessage Customer].freeze

  # JSON keeps a time to the millisecond, and has no place for raw bytes or infinite numbers.
  def initialize(json:)
    @json = json
  end

  def run
    Time.zone = "Europe/Berlin"
    travel_to Time.utc(2020, 5, 6, 7, 8, 9)
    %i[samples notes profiles vehicles articles drafts named].each { send(_1) }
  end

  private

  def life(model, first, *changes)
    record = model.create!(first)
    changes.each { |change| later { model.base_class.find(record.id).update!(change) } }
    model.base_class.find(record.id)
  end

  def later
    travel 1.minute
    yield
  end

  def samples
    life(Sample, usual, unusual, usual.transform_values { nil }, usual).destroy!
    life(Sample, {}, unusual, { status: :live }, { theme: "no", colour: "red" })
    life(Sample, usual, beyond_json) unless @json
  end

  def usual
    {
      name: "Vase", code: "ab", body: "one\ntwo\n", small: 1, whole: 2, large: 3, ratio: 0.5, weight: 1.5,
      price: "12.5", amount: "0.1", fee: "1234.5", sold: true, due: "2020-02-29", opens: "09:30",
      seen_at: "2020-07-01 12:00", sent_at: "2020-01-01 00:30", lasts: 90.minutes, bytes: "plain",
      uid: "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11", host: "192.0.2.1", network: "192.0.2.0/24", mood: "calm",
      place: [1, 2.5], document: { "a" => [1, nil] }, details: { "colour" => "blue", "n" => 1.5 },
      labels: { "a" => "1" }, tags: %w[a b], counts: [1, 2], prices: ["1.5"], moments: ["2020-07-01 12:00"],
      seats: 1..5, stay: Date.new(2020, 1, 1)...Date.new(2020, 2, 1), status: :closed, tier: :gold,
      options: { size: 1, "on" => true }, extras: { "list" => [1, "2"] }, theme: "dark"
    }
  end

  def unusual
    {
      name: "", code: "1234", body: "--- a\n", small: -32_768, whole: 0, large: (2**63) - 1, ratio: 1e20,
      weight: 0.1, price: 100, amount: "12345678901234567890.000000000001", fee: -0.01, sold: false,
      due: "0900-01-02", opens: "23:59:59.25", seen_at: "1969-12-31 23:59:59.125",
      sent_at: Time.new(2020, 10, 25, 2, 30, 0, "+05:45"), lasts: 1.year + 2.days + 3.seconds, bytes: "\\x41",
      uid: "00000000-0000-0000-0000-000000000000", host: "2001:db8::1", network: "2001:db8::/32", mood: "yes",
      place: [-0.5, 0], document: [1, 2], details: { "old" => 1, "new" => "2020-05-06", "on" => { "y" => "~" } },
      labels: { "a b" => nil, "q\"" => "=>" }, tags: ["", nil, "NULL", "a,b", "{"], counts: [[1, 2], [3, 4]],
      prices: [], moments: [nil, "2020-01-01 00:00:00.5"], seats: 7...8, stay: Date.new(2020, 1, 1)..,
      status: :draft, tier: :silver, options: { at: Time.utc(2020), text: "a\u2028b" }, extras: ["<a>"], theme: nil
    }
  end

  def beyond_json
    {
      ratio: Float::NAN, weight: -Float::INFINITY, amount: BigDecimal("NaN"), bytes: "\x00\xFF\n".b * 40,
      seen_at: "2020-07-01 12:00:00.123456", opens: "00:00:00.000001"
    }
  end

  def notes
    AWKWARD.each_with_index do |text, number|
      values = lambda do |shown, mark|
        { above: shown, password_digest: "SECRET#{mark}#{text}SECRET", below: shown,
          diagnosis: "#{text}SECRET#{mark}", last: shown, n: "n", on: "on" }
      end
      note = life(Note, values.call(text, 1), values.call(AWKWARD[number - 1], 2))
      note.destroy! if number.even?
    end
  end

  def profiles
    values = lambda do |mark|
      { name: "p#{mark}", prefs: { "bank" => { "pin" => "SECRET#{mark}", "name" => "b#{mark}" }, "size" => mark },
        vault: { "keys" => [{ "k" => "SECRET#{mark}" }] }, card: { number: "SECRET#{mark}" } }
    end
    only_the_pin = { prefs: values.call(2)[:prefs].deep_merge("bank" => { "pin" => "SECRET3" }) }
    life(Profile, values.call(1), values.call(2), only_the_pin, { vault: nil }).destroy!
    life(Profile, values.call(4), { name: "kept" })
  end

  def vehicles
    life(Car, { name: "a", diagnosis: "SECRET1" }, { name: "b" }, { type: "Truck" })
    life(Truck, { name: "c" }, { diagnosis: "SECRET2" }).destroy!
  end

  # Several writes share one moment, so only the old log's ids give their order.
  def articles
    article = life(Article, { title: "a" })
    later { article.touch }
    later { %w[d c b].each { article.reload.update!(title: _1) } }
    later { article.reload.touch }
  end

  # The gem never records `body`.
  def drafts
    life(Draft, { title: "a", body: "first", views: 0 }, { title: "b", body: "second" }, { body: "third" },
         { views: 1 })
    life(Draft, { title: "c", body: "fourth" }).destroy!
  end

  def named
    NAMED.each { life(_1.constantize, { name: "a", diagnosis: "SECRET1" }, { name: "b", diagnosis: "SECRET2" }) }
  end
end
