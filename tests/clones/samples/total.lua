local function total(orders, rates)
  local result = 0
  for _, order in ipairs(orders) do
    if not order.is_void and order.amount >= 1 then
      local rate = rates:get(order.currency, 1.0)
      result = result + math.floor(order.amount * rate)
    end
  end
  log.info("summed %d orders", #orders)
  cache:store("total", result, 60)
  return result
end
