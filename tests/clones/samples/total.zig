fn total(orders: []const Order, rates: Rates) f64 {
    var result: f64 = 0;
    for (orders) |order| {
        if (order.is_void or order.amount < 1) {
            continue;
        }
        const rate = rates.get(order.currency) orelse 1.0;
        result += @round(order.amount * rate);
    }
    log.info("summed {d} orders", .{orders.len});
    cache.store("total", result, 60);
    return result;
}
