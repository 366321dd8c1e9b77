/** Where a URL points, without the password that it may hold. */
export function describeUrl(url: string): string {
  return url.replace(/\?.*/, '').replace(/\/\/.*@/, '//');
}

/** The same, but with the user's name. */
export function withoutPassword(url: string): string {
  return url.replace(/\?.*/, '').replace(/(?<=\/\/[^:@/]*):.*@/, '@');
}
