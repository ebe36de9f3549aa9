class Bag[T = int, *Ts = *tuple[int], **P = [int, str]]:
    def put[U: (int, str) = int](self, item: U = None):
        try:
            return t"{item!r:>{width}}"
        except KeyError, IndexError:
            pass


type Pair[T = dict[str, int]] = tuple[T, T]
