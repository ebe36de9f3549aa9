size=10
animals=(ape bee)

# Says who is in the cage.
describe() {
  local prefix=$1
  for animal in "${animals[@]}"; do
    printf '%s has %d m²' "$animal" $((size / 2)) | tee cage.log
  done
  names=$(join --limit "$size" "$prefix")
  echo "all of $names" >names.txt
}

if describe é; then
  exit 1
fi
