/** The explorer's scripts, which `scripts/playground` wraps in this function. It brings its markup to life. */
declare function explore(): void;
