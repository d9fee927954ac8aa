// Made by `npm run generate` from host/abi/ and host/records/. Do not edit.
