package recording

import "fmt"

// openText opens whatever is in no binary format. The file that it returns
// closes in; after an error, the caller does.
func openText(in input, _ Options) (file, error) {
	return nil, fmt.Errorf("%s is in no format that seatecg reads", in.name)
}
