<template>
  <button :class="big owl" @click="() => feed(2)">The café {{ name }}</button>
</template>

<script setup lang="ts">
const name: string = "owl";
</script>

<style lang="scss">
button { &:hover { color: red; } }
</style>
