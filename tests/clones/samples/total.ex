def total(orders, rates) do
  result =
    for order <- orders, not order.void and order.amount >= 1, reduce: 0 do
      before ->
        rate = Map.get(rates, order.currency, 1.0)
        before + round(order.amount * rate)
    end

  Logger.info("summed orders", count: length(orders))
  Cache.store("total", result, 60)
  {:ok, result}
end
