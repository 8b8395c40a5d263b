# The server and the role come from PGHOST, PGUSER and the like.
development: &development
  adapter: postgresql
  database: <%= ENV.fetch("SHOP_DATABASE", "shop") %>
  template: <%= ENV.fetch("SHOP_TEMPLATE", "template_audit") %>

test:
  <<: *development
  database: <%= ENV.fetch("SHOP_DATABASE", "shop") %>_test
