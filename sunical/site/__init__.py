"""Publishing: safe writes, parallel builds and the files that `init` sets up."""
