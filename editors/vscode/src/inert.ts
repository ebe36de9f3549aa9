// Keeps text from a repository from becoming a link or an icon.

/** For notifications and the messages of views, where `[text](command:...)` would run a command. */
export const withoutLinks = (text: string): string => text.replaceAll("](", "] (");

/** For the status bar and pickers, where `$(name)` would be an icon. */
export const withoutIcons = (text: string): string =>
  text.replaceAll(/\$\([\w~-]+\)/g, (icon) => `\\${icon}`);
