// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.

/** Sends a frame, one at a time, waking the radio for it if need be. A unicast is acknowledged. */
export declare function send(destination: i32, flags: i32, data: usize, length: i32): void;

/** Sets the one timer, counted from this event's time. A negative delay cancels it. */
export declare function timer(delayUs: i32): void;

/** Starts or stops listening. A frame half received is lost. */
export declare function radio(on: i32): void;

/** Listens for a window, then tells whether the channel was busy. Replaces a window that is open. */
export declare function sample(windowUs: i32): void;

/** Starts or stops periodic scans. */
export declare function sensor(on: i32): void;

/** Drives straight to a place. Replaces a move under way. */
export declare function move(xMm: i32, yMm: i32): void;

/** Stops the motor. */
export declare function halt(): void;

/** Replaces the bytes that outlive a reboot. */
export declare function store(data: usize, length: i32): void;

/** Hands a record to whoever watches this node. */
export declare function report(tag: i32, data: usize, length: i32): void;

/** Asks for the battery's state. */
export declare function measure(): void;

/** Replaces a series of listening windows, which the host then keeps. No data ends the series. */
export declare function windows(series: i32, data: usize, length: i32): void;

/** Makes the next send start when the node's clock reads `startUs`, and repeat its frame for `trainUs`. */
export declare function aim(startUs: i32, trainUs: i32): void;

/** Asks when the last frame that the module was given began. */
export declare function timestamp(): void;
