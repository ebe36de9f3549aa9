total() {
  local orders=$1 rates=$2 result=0
  while read -r amount currency state; do
    if [[ $state == void || $amount -lt 1 ]]; then
      continue
    fi
    rate=$(grep "^$currency " "$rates" | cut -d ' ' -f 2)
    result=$((result + amount * rate))
  done <"$orders"
  logger --tag totals "summed $(wc -l <"$orders") orders"
  cache store "total" $result 60
  echo "$result"
}
