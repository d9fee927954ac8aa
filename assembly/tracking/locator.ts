export function runLocalization(): void {}
