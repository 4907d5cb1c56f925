// The Rust module of the main thread: results, links, plots and the form.

export * from './generated/viewer.js';
