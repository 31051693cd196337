// Light or dark: the system's choice until the button is pressed.

import { byId } from "./dom.js";

/** `storage` remembers the choice, if given. */
export function startTheme(redraw, storage) {
  const root = document.documentElement.dataset;
  root.theme = storage?.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  byId("theme").onclick = () => {
    root.theme = root.theme === "dark" ? "light" : "dark";
    storage?.setItem("theme", root.theme);
    redraw();
  };
}
