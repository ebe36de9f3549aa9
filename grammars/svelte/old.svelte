<script lang="ts">
  let count: number = 2;
</script>

{#if count > 1}
  <button class="big owl" on:click={() => feed(count)}>The café has {count} owls</button>
{/if}

<style>
  button { color: red; }
</style>
