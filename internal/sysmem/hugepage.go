package sysmem

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, count) for storage that will all be written. From half a
// huge page up it asks for huge pages, which spares most of the page faults.
func Make[T any](count int) []T {
	slice := make([]T, count)
	if bytes := uintptr(count) * unsafe.Sizeof(*new(T)); bytes >= hugePage/2 {
		address := uintptr(unsafe.Pointer(&slice[0]))
		from, to := address&^(hugePage-1), (address+bytes+hugePage-1)&^(hugePage-1)
		adviseHuge(from, to-from)
	}
	return slice
}
