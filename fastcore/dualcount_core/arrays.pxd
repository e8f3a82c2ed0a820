from libcpp.vector cimport vector


cdef inline object int_bytes(vector[int]* numbers):
    """The numbers as bytes, for `array("i", ...)`."""
    return (<char*> numbers.data())[:4 * numbers.size()] if numbers.size() else b""
