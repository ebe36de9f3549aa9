<?xml version="1.0"?>
<!-- The café. -->
<zoo name="city zoo">
  <cage size="4">
    <animal>barn owl</animal>
    <door locked="yes"/>
  </cage>
  <note>Owls &amp; bats</note>
</zoo>
