# Python's arrays as pointers, and back. Cython's memoryviews would triple each module's C++.
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libcpp.vector cimport vector


cdef inline const void* items(object numbers, Py_ssize_t item_size) except? NULL:
    """Valid for as long as the caller keeps the array, and nobody resizes it."""
    cdef Py_buffer view
    PyObject_GetBuffer(numbers, &view, PyBUF_C_CONTIGUOUS)
    cdef const void* first = view.buf
    cdef bint fits = view.itemsize == item_size
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError("the array's items have another size")
    return first


cdef inline const unsigned char* byte_items(object numbers) except? NULL:
    return <const unsigned char*> items(numbers, 1)


cdef inline const int* int_items(object numbers) except? NULL:
    return <const int*> items(numbers, sizeof(int))


cdef inline const long long* long_items(object numbers) except? NULL:
    return <const long long*> items(numbers, sizeof(long long))


cdef inline object int_bytes(vector[int]* numbers):
    """The numbers as bytes, for `array("i", ...)`."""
    return (<char*> numbers.data())[:4 * numbers.size()] if numbers.size() else b""
