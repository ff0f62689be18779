package ntcip

// # Transactions
//
// An NTCIP controller is written inside a database transaction: open, compare the old values, write,
// verify, commit. No command is repeated until a read shows that it did not take effect. The state is
// checked around each batch, as a restart would let the rest go live. After a write that got no answer,
// retime waits out timeout × (retries + 1). Before it exits it waits one timeout, up to 1 s, for late
// copies, discards a transaction that one of them opened, and warns of any other.
//
//   - An agent that answers tooBig, pads sequences, has a signed date mask, answers genErr for a v03
//     object, or shows its buffer: Written as any other.
//   - An agent that stores values at once in a transaction: Restored after the first batch; use
//     transactions=off.
//   - An agent that will not blank a schedule event: Left with a copy of another event in its place, and a
//     warning.
//
// Unless commit_timeout is set, a controller's silence during a commit ends after eight timeouts.
