import module java.base;

class Events {
  int size(Object event) {
    if (event instanceof net.Message.Sent(int size, Peer.Known(var name))) {
      return size;
    }
    return switch (event) {
      case Message.Sent(int size, Peer peer) when size > 0 -> size + 1;
      case final Message other -> 1;
      case null, default -> Math.max(List.of(1).size(), 0);
    };
  }
}
