/** Says whether it worked: browsers withhold the clipboard from plain HTTP, and a user can deny it. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
