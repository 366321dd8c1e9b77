/** Resolves to whether the text was copied. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyByCommand(text);
  }
}

/** Over plain HTTP a page from another machine has no `navigator.clipboard`, but it still has the old command. */
function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  const focused = document.activeElement;
  // Safari copies only when something is selected.
  const selected = Object.assign(document.createElement('textarea'), { value: ' ', readOnly: true });
  selected.style.cssText = 'position: fixed; top: 0; opacity: 0';
  selected.addEventListener('copy', fill);
  document.body.append(selected);
  selected.select();
  const isCopied = document.execCommand('copy');
  selected.remove();
  if (focused instanceof HTMLElement) focused.focus();
  return isCopied;
}
