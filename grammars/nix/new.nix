# The café.
{ pkgs, size ? 4 }:
let
  name = "barn owl";
in {
  cage.size = size + 2;
  animals = [ pkgs.owl ./bat.nix ];
  locked = true;
  note = ''
    Feed ${name} at night.
  '';
}
