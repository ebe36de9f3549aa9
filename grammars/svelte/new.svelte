<script lang="ts">
  let count: number = 3;
</script>

{#if count > 1}
  <button class="big owl" on:click={() => feed(count)}>The café has {count} bats</button>
{/if}

<style>
  button { color: blue; }
</style>
