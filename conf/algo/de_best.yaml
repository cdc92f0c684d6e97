# A preset: a method with other defaults, under the name of this file.
name: de
strategy: best/1/bin
F: 0.7
CR: 0.6
