func total(orders []Order, rates Rates) float64 {
	result := 0.0
	for _, order := range orders {
		if order.IsVoid || order.Amount < 1 {
			continue
		}
		rate := rates.Get(order.Currency, 1.0)
		result += math.Round(order.Amount * rate)
	}
	log.Printf("summed %d orders", len(orders))
	cache.Store("total", result, 60)
	return result
}
