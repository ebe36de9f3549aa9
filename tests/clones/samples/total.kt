fun total(orders: List<Order>, rates: Rates): Double {
    var result = 0.0
    for (order in orders) {
        if (order.isVoid || order.amount < 1) {
            continue
        }
        val rate = rates.getOrDefault(order.currency, 1.0)
        result += round(order.amount * rate)
    }
    log.info("summed {} orders", orders.size)
    cache.store("total", result, 60)
    return result
}
