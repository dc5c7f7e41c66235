/** The old way needs neither HTTPS nor a frame's permission, only a click. */
function copyBySelection(text: string): boolean {
  const focused = document.activeElement;
  const holder = document.createElement("textarea");
  holder.value = " ";
  holder.readOnly = true;
  holder.className = "fixed top-0 left-0 size-px opacity-0";
  // A textarea would rewrite line ends, so the text goes in through the event.
  holder.addEventListener("copy", (event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  });
  // A dialog pulls focus back from anything outside itself.
  (focused?.closest("[role=dialog], [role=alertdialog], [role=menu]") ?? document.body).append(holder);
  holder.focus({ preventScroll: true });
  holder.select();
  const copied = document.execCommand("copy");
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  holder.remove();
  return copied;
}

/** Resolves to whether the text reached the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  // In a frame, the Clipboard API is refused unless the embedding page allows it.
  if (!window.isSecureContext || window.self !== window.top) return copyBySelection(text);
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelection(text);
  }
}
