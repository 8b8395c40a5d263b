# frozen_string_literal: true

class CreateShop < ActiveRecord::Migration[6.1]
  def change
    create_table :customers do |t|
      t.string :email, null: false
      t.string :password_digest, :phone
    end
    create_table :orders do |t|
      t.references :customer, null: false, foreign_key: { on_delete: :cascade }
      t.string :number, null: false, index: { unique: true }
      t.integer :total, null: false
      t.boolean :receipt_sent, null: false, default: false
      t.timestamps
    end
  end
end
