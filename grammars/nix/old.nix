# The café.
{ pkgs, size ? 4 }:
let
  name = "barn owl";
in {
  cage.size = size + 1;
  animals = [ pkgs.owl ./bat.nix ];
  note = ''
    Feed ${name} at night.
  '';
}
