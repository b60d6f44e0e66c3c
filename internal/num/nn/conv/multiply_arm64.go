package conv

// Every arm64 processor has the vector unit.
func init() { addTile = addTileNEON }

//go:noescape
func addTileNEON(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)
