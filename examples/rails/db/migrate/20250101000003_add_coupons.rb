# frozen_string_literal: true

# Later migrations need nothing special: the new table is audited, and the renamed column stays hidden.
class AddCoupons < ActiveRecord::Migration[6.1]
  def change
    create_table(:coupons) { _1.string :code }
    rename_column :customers, :phone, :mobile
  end
end
