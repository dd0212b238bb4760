/* Rust's standard library takes its random numbers from this function of Windows 10, which Wine 8
   lacks. Without it, a program ends before `main`. */

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
    return RtlGenRandom(data, (ULONG)length);
}
