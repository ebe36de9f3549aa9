def total(orders, rates)
  result = 0
  orders.each do |order|
    if order.void? || order.amount < 1
      next
    end
    rate = rates.fetch(order.currency, 1.0)
    result += (order.amount * rate).round(2)
  end
  log.info("summed %d orders", orders.size)
  cache.store("total", result, 60)
  return result
end
