fn total(orders: &[Order], rates: &Rates) -> f64 {
    let mut result = 0.0;
    for order in orders {
        if order.is_void || order.amount < 1.0 {
            continue;
        }
        let rate = rates.get(&order.currency).unwrap_or(1.0);
        result += (order.amount * rate).round();
    }
    info!("summed {} orders", orders.len());
    cache::store("total", result, 60);
    result
}
