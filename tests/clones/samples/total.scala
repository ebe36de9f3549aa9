def total(orders: List[Order], rates: Rates): Double = {
  var result = 0.0
  for (order <- orders) {
    if (!order.isVoid && order.amount >= 1) {
      val rate = rates.getOrElse(order.currency, 1.0)
      result += math.round(order.amount * rate)
    }
  }
  log.info("summed {} orders", orders.size)
  cache.store("total", result, 60)
  return result
}
