package term

// Column is a column of a user's sheet. Its Name is retime's own, in English, so the other
// languages print its Heading, as the sheet spells it.
type Column struct{ Name, Heading string }

func (c Column) String() string { return c.Name }

// Library is a message in a library's own English. The common ones are translated.
type Library string
