export function runMovement(): void {}
