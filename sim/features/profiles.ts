/** Whether this is a profile with no network, sleep, movement or localization. A user's own module may have them. */
export function isNarrowProfile(firmware: string): boolean {
  return firmware === "tracker" || firmware === "beacon";
}
