# frozen_string_literal: true

Rails.application.routes.draw do
  resources :orders, only: %i[create update destroy] do
    get :history, on: :member
  end
end
