package modbus

// # Shared lines
//
// Units behind one gateway share a connection. Those on one serial line take turns, with the first one's
// line settings, and the port is locked against other programs.
//
// # A commit without an answer
//
// The client uses up the commit's sequence number with an empty commit before it trusts a read. Staged
// values have no effect on their own, so a writer that dies leaves nothing to clean up.
