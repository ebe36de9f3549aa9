area=10
animals=(ape bee)

list() {
  for animal in "${animals[@]}"; do
    printf '%s has %d m²' "$animal" $((area / 2)) | tee cage.log
  done
}

# Says who is in the cage.
show() {
  local prefix=$1
  list
  names=$(join --limit "$area" "$prefix")
  echo "all of $names" >names.txt
}

if show é; then
  exit 1
fi
