// OpenTelemetry instruments pino and winston only on Node, so there is no copy to mute.
export function mutePinoCopies(): void {}

export function muteWinstonCopies(): void {}
