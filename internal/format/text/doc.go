// Package text reads a recording that is a table of numbers in a text file.
//
// One reader serves every layout. From the first lines it works out the
// encoding, the separator, the decimal mark, where the titles end, and which
// column keeps time; a device that needs more gets a few lines in devices.go.
// Open then goes through the file to fit the rate and find lost rows, and Read
// goes through it again, so memory does not grow with length.
//
// Titles and headers can hold a person's name or birth date. So no error quotes
// the file, and a column's name keeps only words that are known to name signals.
package text
