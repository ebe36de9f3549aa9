<template>
  <button :class="big owl" @click="() => feed(3)">The café {{ name }}</button>
</template>

<script setup lang="ts">
const name: string = "bat";
</script>

<style lang="scss">
button { &:hover { color: blue; } }
</style>
